// A train's service, in words.

const LATE = 300;

export function delay({ delay: seconds }) {
  const minutes = Math.trunc(Math.abs(seconds) / 60);
  const text = minutes ? `${minutes} min ${seconds > 0 ? "late" : "early"}` : "on time";
  return { text, tone: seconds >= LATE ? "warning" : null };
}

const nameOf = (service, station) => service.calls.find((call) => call.station === station).name;

export const destination = (service) => nameOf(service, service.destination);

export function whereabouts(service) {
  if (service.state === "finished") return "Has arrived";
  if (service.at) return `At ${nameOf(service, service.at)}`;
  if (!service.next) return "";
  return `${service.state === "assigned" ? "To start at" : "Next:"} ${nameOf(service, service.next)}`;
}

export const serviceCells = (service) => (service ? [`${service.id} to ${destination(service)}`, delay(service)] : ["", ""]);

export const brief = (service) => service && `${service.id}, ${delay(service).text}`;

export const serviceFacts = (service) =>
  service ? [["Service", `${service.id} to ${destination(service)}, ${delay(service).text}`], ["Progress", whereabouts(service)]] : [];

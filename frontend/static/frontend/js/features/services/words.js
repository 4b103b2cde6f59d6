// A train's service, in words.

import { t } from "../../core/i18n.js";

const LATE = 300;

/** @param {Service} service */
export function delay({ delay: seconds }) {
  const minutes = Math.trunc(Math.abs(seconds) / 60);
  const text = !minutes ? t("on time") : seconds > 0 ? t("{minutes} min late", { minutes }) : t("{minutes} min early", { minutes });
  return { text, tone: seconds >= LATE ? "warning" : null };
}

/** @param {Service} service @param {string} station */
const nameOf = (service, station) => service.calls.find((call) => call.station === station).name;

/** @param {Service} service */
export const destination = (service) => nameOf(service, service.destination);

/** @param {Service} service */
export function whereabouts(service) {
  if (service.state === "finished") return t("Has arrived");
  if (service.at) return t("At {station}", { station: nameOf(service, service.at) });
  if (!service.next) return "";
  const station = nameOf(service, service.next);
  return service.state === "assigned" ? t("To start at {station}", { station }) : t("Next: {station}", { station });
}

/** @param {Service} service */
const bound = (service) => t("{service} to {destination}", { service: service.id, destination: destination(service) });

/** @param {Service} service */
export const serviceCells = (service) => (service ? [bound(service), delay(service)] : ["", ""]);

/** @param {Service} service */
export const brief = (service) => service && `${service.id}, ${delay(service).text}`;

/** @param {Service} service */
export const serviceFacts = (service) =>
  service ? [[t("Service"), `${bound(service)}, ${delay(service).text}`], [t("Progress"), whereabouts(service)]] : [];

// What a dispatcher can order, and the words that confirm it. Whether it is allowed is the twin's decision.

export const clearBlock = (block) => ({
  title: `Declare block ${block} clear`,
  explanation: "You give your word that nothing stands in this block. Its protection is lifted, and your name and note are recorded.",
  confirm: "Declare clear",
  fields: [{ name: "note", label: "Who checked it, and how?" }],
  event: ({ note }) => ({ type: "block.clear", block, note }),
});

export const removeTrain = (train) => ({
  title: `Remove train ${train}`,
  explanation: "Do this only when the train is off the line. Its position is forgotten, and your name and note are recorded.",
  confirm: "Remove train",
  fields: [{ name: "note", label: "Where has it gone?" }],
  event: ({ note }) => ({ type: "train.remove", train, note }),
});

export const couple = (train, options) => ({
  title: `Couple to train ${train}`,
  explanation: "The vehicle joins the rear of this train and ceases to be a train of its own.",
  confirm: "Couple",
  fields: [{ name: "vehicle", label: "Vehicle added at the rear", options }],
  event: ({ vehicle }) => ({ type: "couple", train, vehicles: [vehicle] }),
});

export const uncouple = (train, options) => ({
  title: `Uncouple from train ${train}`,
  explanation: `Behind the leading vehicle are ${options.join(", ")}. Those taken off become a train of their own where they stand.`,
  confirm: "Uncouple",
  fields: [{ name: "vehicle", label: "Take off this vehicle and all behind it", options }],
  event: ({ vehicle }) => ({ type: "uncouple", train, vehicles: options.slice(options.indexOf(vehicle)) }),
});

export const placeTrain = (train, front, direction, where, was) => ({
  title: `Place train ${train}`,
  explanation: `You give your word that it stands with its front at ${where}. ${was ? `It is now shown ${was}.` : "It is not on the line yet."} Your name is recorded.`,
  confirm: "Place train",
  fields: [],
  event: () => ({ type: "place", train, front, direction }),
});

export const declineOffer = (train) => ({
  title: `Decline the position offered for ${train}`,
  explanation: "The driver is told that it was not accepted. Nothing moves on the diagram.",
  confirm: "Decline",
  fields: [],
  event: () => ({ type: "position.decline", train }),
});

export const requestPosition = (train) => ({
  title: `Ask train ${train} to report`,
  explanation: "The request goes to its gateway. You will know that it has answered when the age of its position starts again.",
  confirm: "Request report",
  fields: [],
  event: () => ({ type: "position.request", train }),
});

const REPORTING = new Map([
  ["By period", { timed: true, at_points: false }],
  ["By period, and at marked points", { timed: true, at_points: true }],
  ["At marked points only", { timed: false, at_points: true }],
  ["On request only", { timed: false, at_points: false }],
]);

export function setReporting(train, current, timeout) {
  const timed = ({ when }) => REPORTING.get(when)?.timed;
  const [now] = [...REPORTING].find(([, way]) => way.timed === (current?.period !== null) && way.at_points === Boolean(current?.at_points));
  return {
    title: `Set how train ${train} reports`,
    explanation: "The train is told through its gateway. It can always be asked for a report as well.",
    confirm: "Set reporting",
    fields: [
      { name: "when", label: "It reports", options: [...REPORTING.keys()], value: now },
      { name: "period", label: "Period, in seconds", number: { min: 0.1, max: 86400, step: "any" }, value: current?.period, needed: timed },
    ],
    warning: (values) =>
      values.when && (!timed(values) || values.period >= timeout) &&
      `A position is stale after ${timeout} s. Between reports this train will go stale: not confirmed, with its protection growing.`,
    event: (values) => ({ type: "reporting.set", train, period: timed(values) ? Number(values.period) : null, at_points: REPORTING.get(values.when).at_points }),
  };
}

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

export const acknowledge = ({ kind, subject, detail }) => ({
  title: "Acknowledge alarm",
  explanation: detail,
  confirm: "Acknowledge",
  fields: [],
  event: () => ({ type: "alarm.acknowledge", kind, subject }),
});

/** Gives a function that tells the milliseconds since now. */
export function stopwatch() {
  const [steady, wall] = [performance.now(), Date.now()];
  // The steady clock stops while a phone or laptop sleeps and the wall clock can be set back: believe the later one.
  return () => Math.max(performance.now() - steady, Date.now() - wall);
}

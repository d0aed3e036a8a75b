/** Does the work when its result is first asked for. */
export function once<Result>(work: () => Result): () => Result {
  let made: [Result] | undefined;
  return () => {
    made ??= [work()];
    return made[0];
  };
}

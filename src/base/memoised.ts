const MOST_KEPT = 1000;

/** Returns a version of `compute` that remembers its latest answers. */
export function memoised<Key, Answer extends object>(compute: (key: Key) => Answer): (key: Key) => Answer {
  const answers = new Map<Key, Answer>();
  return (key) => {
    const known = answers.get(key);
    if (known) return known;
    if (answers.size >= MOST_KEPT) answers.clear();
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** The lengths of an optimal prefix code, by merging the two rarest again and again. It needs two symbols or more. */
function optimalLengths(counts: number[]): number[] {
  const leaves = [...counts.keys()]
    .filter((symbol) => counts[symbol] > 0)
    .sort((first, second) => counts[first] - counts[second]);
  const weights = leaves.map((symbol) => counts[symbol]);
  const parents: number[] = [];
  let leaf = 0;
  let branch = leaves.length;
  const takeRarest = (): number => {
    const node = leaf < leaves.length && !(weights[branch] < weights[leaf]) ? leaf++ : branch++;
    parents[node] = weights.length;
    return weights[node];
  };
  while (weights.length < 2 * leaves.length - 1) weights.push(takeRarest() + takeRarest());

  const depths = weights.map(() => 0);
  for (let node = weights.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
  const lengths = counts.map(() => 0);
  for (const [node, symbol] of leaves.entries()) lengths[symbol] = depths[node];
  return lengths;
}

/** The length of each symbol's code; 0 for one that does not occur. Rare symbols count for more until all fit. */
export function codeLengths(counts: number[], longest: number): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  for (let least = total / 2 ** longest; ; least *= 2) {
    const lengths = optimalLengths(counts.map((count) => (count > 0 ? Math.max(count, least) : 0)));
    if (lengths.every((length) => length <= longest)) return lengths;
  }
}

/** Deflate's canonical codes, with their bits in the order of writing. */
export function canonicalCodes(lengths: number[]): number[] {
  const next = new Array<number>(17).fill(0);
  for (const length of lengths) if (length > 0) next[length + 1] += 2;
  for (let length = 2; length < next.length; length++) next[length] += 2 * next[length - 1];
  return lengths.map((length) => {
    let reversed = 0;
    for (let code = next[length]++, bit = 0; bit < length; bit++, code >>= 1) reversed = (reversed << 1) | (code & 1);
    return reversed;
  });
}

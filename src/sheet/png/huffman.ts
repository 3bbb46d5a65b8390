/** More than deflate has symbols, so that `weight * SYMBOL_RANGE + symbol` is a sort key that holds both. */
const SYMBOL_RANGE = 512;

/** Huffman code lengths, with every non-zero count raised to at least `minCount`. At least two symbols must occur. */
function huffmanLengths(counts: number[], minCount: number): number[] {
  const keys = new Float64Array(counts.length);
  let leafCount = 0;
  for (let symbol = 0; symbol < counts.length; symbol++)
    if (counts[symbol] > 0) keys[leafCount++] = Math.max(counts[symbol], minCount) * SYMBOL_RANGE + symbol;
  const leaves = keys.subarray(0, leafCount).sort();

  // The two-queue method: the sorted leaves, then the branches in order of creation. Both ascend in weight.
  const weights = new Int32Array(2 * leafCount - 1);
  const parents = new Int32Array(weights.length);
  for (let leaf = 0; leaf < leafCount; leaf++) weights[leaf] = leaves[leaf] / SYMBOL_RANGE;
  for (let made = leafCount, leaf = 0, branch = leafCount; made < weights.length; made++) {
    for (let child = 0; child < 2; child++) {
      const node = leaf < leafCount && (branch === made || weights[leaf] <= weights[branch]) ? leaf++ : branch++;
      parents[node] = made;
      weights[made] += weights[node];
    }
  }

  const depths = new Int32Array(weights.length);
  for (let node = weights.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
  const lengths = new Array<number>(counts.length).fill(0);
  for (let leaf = 0; leaf < leafCount; leaf++) lengths[leaves[leaf] % SYMBOL_RANGE] = depths[leaf];
  return lengths;
}

/**
 * Length-limited Huffman code lengths; 0 for a symbol that does not occur.
 * The counts of rare symbols are raised until no code is longer than `maxLength`.
 */
export function codeLengths(counts: number[], maxLength: number): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  for (let minCount = Math.ceil(total / 2 ** maxLength); ; minCount *= 2) {
    const lengths = huffmanLengths(counts, minCount);
    if (Math.max(...lengths) <= maxLength) return lengths;
  }
}

/** Deflate's canonical Huffman codes, bit-reversed for a writer that starts with the lowest bit. */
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

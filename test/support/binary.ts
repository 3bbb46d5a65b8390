/**
 * A binary DragonBones rig, built by hand from the format's tables. Over 4 frames, `root` moves 40 to the right
 * along a sampled curve and `arm` turns by 270 degrees. A triangle is bound to both, and IK aims `eye` at `arm`.
 */
export function binaryRig() {
  const geometry = [3, 1, 0, 7, 0, 1, 2];
  const weights = [2, 12, 0, 1, 1, 0, 1, 1, 2, 0, 1];
  const influences = [1, 0, 0, 1, 10, 0, 0.5, 0, 10, 0.5, -20, 10];
  const tables = [
    Int16Array.from([...geometry, ...weights]),
    Float32Array.from([0, 0, 30, 0, 0, 10, 0, 0, 1, 0, 0, 1, ...influences]),
    new Int16Array(0),
    Float32Array.from([0, 0, 40, 0, 0, 0, 1.5 * Math.PI, 0]),
    Int16Array.from([0, 2, 5, 1000, 2000, 7000, 8000, 9000, 4, 0, 0, 1, 4, 0]),
    Uint16Array.from([100, 0, 2, 2, 0, 0, 8, 100, 0, 2, 2, 4, 10, 12]),
  ];
  let end = 0;
  const offset = tables.flatMap(({ byteLength }) => {
    end += byteLength;
    return [end - byteLength, byteLength];
  });
  const armature = {
    name: 'rig',
    bone: [
      { name: 'root' },
      { name: 'arm', parent: 'root', transform: { x: 20 } },
      { name: 'eye', transform: { y: -30 } },
    ],
    slot: [
      { name: 'art', parent: 'root' },
      { name: 'eye', parent: 'eye' },
    ],
    ik: [{ name: 'look', bone: 'eye', target: 'arm' }],
    skin: [
      {
        slot: [
          { name: 'art', display: [{ type: 'mesh', name: 'tile', offset: 0 }] },
          { name: 'eye', display: [{ name: 'tile' }] },
        ],
      },
    ],
    animation: [{ name: 'go', duration: 4, offset: [0, 0, 0], bone: { root: [11, 0], arm: [12, 7] } }],
  };
  const header = Buffer.from(JSON.stringify({ version: '5.5', frameRate: 4, offset, armature: [armature] }));
  const start = Buffer.from('DBDT\0\0\0\x02    ');
  start.writeUInt32LE(header.length, 8);
  return Buffer.concat([start, header, ...tables.map(({ buffer }) => Buffer.from(buffer))]);
}

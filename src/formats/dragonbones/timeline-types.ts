/** The numbers by which the binary form and the generic `timeline` list tell timelines apart. */
export const TYPE = {
  transform: 10,
  translate: 11,
  rotate: 12,
  scale: 13,
  display: 20,
  color: 21,
  deform: 22,
  zIndex: 23,
  slotAlpha: 24,
  ik: 30,
  progress: 40,
  weight: 41,
  parameter: 42,
  surface: 50,
  boneAlpha: 60,
} as const;

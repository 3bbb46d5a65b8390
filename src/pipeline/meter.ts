/** Turns finished units of work into a share of the whole. */
export function meter(total: number, report: (share: number) => void): (units: number) => void {
  let done = 0;
  return (units) => {
    done += units;
    report(Math.min(1, done / total));
  };
}

/** The part of jstat, which ships no types, that this package uses. */
declare module 'jstat' {
  const jStat: {
    erfc(x: number): number;
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
  };
  export default jStat;
}

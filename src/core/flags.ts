/** `txAntennas` as `--tx-antennas`. */
export function flagName(field: string): string {
  return `--${field.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

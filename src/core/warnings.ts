export const warningCodes = [
  'fewer_users',
  'zero_channel',
  'span_exhausted',
  'ill_conditioned',
  'real_channel',
  'csi_error_dominates',
  'low_snr',
] as const;

/** Something that the caller should know about a valid answer. The message holds no index; the lists do. */
export interface Warning {
  code: (typeof warningCodes)[number];
  message: string;
  users?: number[];
  antennas?: number[];
}

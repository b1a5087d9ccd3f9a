export const modulations = [
  'bpsk',
  'qpsk',
  '8psk',
  '16psk',
  '32psk',
  '64psk',
  '128psk',
  '256psk',
  '8qam',
  '16qam',
  '32qam',
  '64qam',
  '128qam',
  '256qam',
] as const;
export type Modulation = (typeof modulations)[number];

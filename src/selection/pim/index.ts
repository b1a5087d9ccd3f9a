export { pimAntennas, pimAntennasWork } from './antennas.js';
export { pimEncodings, pimEncodingsWork } from './encodings.js';

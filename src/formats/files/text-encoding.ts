import { SchedulerError } from '../../core/errors.js';
import { hasSignature } from './bytes.js';

const sniffedBytes: number = 64;

/**
 * Decodes UTF-8, or UTF-16 of either order, with or without a byte-order mark.
 * A byte of a legacy code page becomes U+FFFD: harmless in a title, and never part of a number.
 */
export function decodeText(bytes: Uint8Array): string {
  if (hasSignature(bytes, '\xff\xfe\0\0') || hasSignature(bytes, '\0\0\xfe\xff')) {
    throw new SchedulerError('malformed_body', 'the text is UTF-32; save it as UTF-8');
  }
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-8') return new TextDecoder().decode(bytes);
  if (bytes.length % 2 === 1) {
    throw new SchedulerError(
      'malformed_body',
      'the body starts like UTF-16 text, but has an odd number of bytes; save it as UTF-8, and send it with curl --data-binary, not -d',
    );
  }
  return new TextDecoder(encoding).decode(bytes);
}

/** Without a mark, UTF-16 shows in its ASCII characters: one byte of each is zero, always on the same side. */
function detectEncoding(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (hasSignature(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasSignature(bytes, '\xfe\xff')) return 'utf-16be';
  const end = Math.min(bytes.length, sniffedBytes);
  let littleEndianLead = 0;
  for (let i = 0; i + 1 < end; i += 2) littleEndianLead += Number(bytes[i + 1] === 0) - Number(bytes[i] === 0);
  if (Math.abs(littleEndianLead) <= end / 8) return 'utf-8';
  return littleEndianLead > 0 ? 'utf-16le' : 'utf-16be';
}

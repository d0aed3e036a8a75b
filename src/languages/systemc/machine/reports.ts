/** The first line of an `SC_REPORT_`. */
export const SEVERITIES = ["Info", "Warning", "Error", "Fatal"] as const;

export function reportOf(severity: bigint, id: string, message: string): string {
  return [SEVERITIES[Number(severity)], id, message].filter(Boolean).join(": ");
}

/** The program's texts are bytes, which are taken to be UTF-8. */
export function bytesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function decoded(text: string): string {
  return /^[\0-\xff]*$/.test(text) ? new TextDecoder().decode(bytesOf(text)) : text;
}

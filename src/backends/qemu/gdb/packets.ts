/** The framing of gdb's remote protocol: `$BODY#SUM`. Text is latin1, one character for each byte. */

export type Received =
  | { readonly kind: 'packet'; readonly body: string }
  /** A packet whose checksum is wrong. It should be asked for again. */
  | { readonly kind: 'garbled' }
  /** The other end asks for our last packet again. */
  | { readonly kind: 'resend' }
  /** No stub would send this. */
  | { readonly kind: 'nonsense' };

const LONGEST_PACKET = 1024 * 1024;

export function frame(body: string): string {
  const escaped = body.replace(/[$#}*]/g, (character) => `}${flip(character)}`);
  return `$${escaped}#${checksum(escaped)}`;
}

/** Finds the packets in a stream, however it is cut into pieces. */
export class PacketReader {
  private pending = '';

  read(piece: string): Received[] {
    const received: Received[] = [];
    const text = this.pending + piece;
    let at = 0;
    while (at < text.length) {
      if (text[at] !== '$') {
        if (text[at] === '-') received.push({ kind: 'resend' });
        at++;
        continue;
      }
      const end = text.indexOf('#', at);
      if (end < 0 || end + 3 > text.length) break;
      received.push(unpack(text.slice(at + 1, end), text.slice(end + 1, end + 3)));
      at = end + 3;
    }
    this.pending = text.slice(at);
    if (this.pending.length > LONGEST_PACKET) {
      this.pending = '';
      received.push({ kind: 'nonsense' });
    }
    return received;
  }
}

/** `}` escapes the next character. `*` repeats the previous character, and the character after `*` gives the count. */
function unpack(raw: string, sum: string): Received {
  if (checksum(raw) !== sum.toLowerCase()) return { kind: 'garbled' };
  if (!/[}*]/.test(raw)) return { kind: 'packet', body: raw };
  let [body, last] = ['', ''];
  for (let at = 0; at < raw.length; at++) {
    const character = raw.charAt(at);
    if (character === '*') {
      const count = raw.charCodeAt(++at) - 29;
      if (last === '' || !(count > 0) || body.length > LONGEST_PACKET) return { kind: 'nonsense' };
      body += last.repeat(count);
    } else {
      if (character === '}' && ++at === raw.length) return { kind: 'nonsense' };
      last = character === '}' ? flip(raw.charAt(at)) : character;
      body += last;
    }
  }
  return { kind: 'packet', body };
}

function flip(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) ^ 0x20);
}

function checksum(text: string): string {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
  return (sum & 0xff).toString(16).padStart(2, '0');
}

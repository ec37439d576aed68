import { StringDecoder } from 'node:string_decoder';

/** Collects what a kernel writes to its serial port, as text. Past `most` characters, the rest is dropped. */
export class SerialText {
  private readonly decoder = new StringDecoder('utf8');
  private text = '';

  constructor(private readonly most: number) {}

  readonly add = (bytes: Buffer): void => {
    if (this.text.length < this.most) this.text += this.decoder.write(bytes).replace(/[\r\0]/g, '');
  };

  /** What has come since the last time. */
  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

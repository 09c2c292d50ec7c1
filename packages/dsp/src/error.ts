/** A format or a setting that cannot be processed. */
export class DspError extends Error {
  override readonly name = 'DspError';
  readonly code: 'EINVAL' | 'ENOTSUP' | 'ENOENT';

  constructor(code: DspError['code'], message: string) {
    super(message);
    this.code = code;
  }
}

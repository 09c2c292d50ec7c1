import { codeOf, type ErrorCode, messageOf, SystemError } from '@pipeloom/sys-native';

/** Where the clients in alsa-lib's pulse and pipewire plugins look for their server. Neither is a socket. */
const NO_SERVER = { PULSE_SERVER: 'unix:/dev/null', PIPEWIRE_REMOTE: '/dev/null' };
const NOT_CONNECTED = ['ECONNREFUSED', 'EHOSTDOWN'];

/**
 * Opens a PCM that must not lead back here, as `default` does on a desktop. Its plugin would wait for this server on
 * the thread that has to answer.
 */
export function withServerHidden<Result>(open: () => Result): Result {
  const before = Object.keys(NO_SERVER).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, NO_SERVER);
  try {
    return open();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined || !NOT_CONNECTED.includes(code)) throw error;
    const hint = 'if it leads to this sound server, name a card instead, such as hw:0';
    throw new SystemError(code as ErrorCode, `${messageOf(error)}; ${hint}`);
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) Reflect.deleteProperty(process.env, name);
      else process.env[name] = value;
    }
  }
}

// How the `pipeloom` command asks the running session manager something. The asker sets `request` in a Metadata
// object, with its own client as the subject, and finds the answer under `reply`. Both go when the asker does.
import { configureClient, connect, ExportedMetadata, GraphView, type Core } from '@pipeloom/client';
import { jsonMember, tryParseJson } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';

const METADATA_NAME = 'pipeloom-session';
const PATIENCE_MS = 10_000;

export type Command = 'why' | 'why-devices' | 'list-state' | 'clear-state';
export type CommandHandlers = Readonly<Record<Command, (...args: string[]) => string | Promise<string>>>;

/** Answers requests for as long as the connection lasts. */
export function serveRequests(core: Core, handlers: CommandHandlers): void {
  const metadata = new ExportedMetadata(core, METADATA_NAME);
  const answer = async (request: string): Promise<string> => {
    const json = tryParseJson(request);
    const [command = '', ...args] = json?.kind === 'array' ? json.items.map((item) => item.text) : [];
    if (!Object.hasOwn(handlers, command)) throw new Error(`the session manager has no command "${command}"`);
    return handlers[command as Command](...args);
  };
  metadata.on('changed', ({ subject, key, value }) => {
    if (key !== 'request' || value === null) return;
    const reply = (message: object): void => {
      if (metadata.get(subject, key) === value)
        metadata.set(subject, 'reply', JSON.stringify(message), 'Spa:String:JSON');
    };
    answer(value).then(
      (text) => reply({ text }),
      (error: unknown) => reply({ error: messageOf(error) }),
    );
  });
}

/** Rejects with ECONNREFUSED if no daemon runs, and with ESRCH if our session manager does not. */
export async function ask(command: Command, ...args: string[]): Promise<string> {
  const core = await connect({ manager: true, props: configureClient() });
  let isLate = false as boolean;
  const timer = setTimeout(() => {
    isLate = true;
    core.close();
  }, PATIENCE_MS);
  try {
    const view = await GraphView.open(core);
    const metadata = view.metadata(METADATA_NAME);
    if (!metadata) throw new SystemError('ESRCH', "pipeloom's session manager is not running on this server");
    const subject = core.client.globalId ?? 0;
    const proxy = view.bind(metadata);
    const reply = await new Promise<string>((resolve, reject) => {
      proxy.listen({
        property: (event) => event.subject === subject && event.key === 'reply' && resolve(event.value ?? ''),
      });
      proxy.hooks.listen({
        error: reject,
        closed: () => reject(new SystemError('EPIPE', 'the session manager has gone')),
      });
      proxy.call('setProperty', {
        subject,
        key: 'request',
        type: 'Spa:String:JSON',
        value: JSON.stringify([command, ...args]),
      });
    });
    const [text, error] = ['text', 'error'].map((key) => jsonMember(tryParseJson(reply), key)?.text);
    if (text === undefined) throw new SystemError('EINVAL', error ?? 'the session manager gave no answer');
    return text;
  } catch (error) {
    throw isLate ? new SystemError('ETIMEDOUT', 'the session manager does not answer') : error;
  } finally {
    clearTimeout(timer);
    core.close();
  }
}

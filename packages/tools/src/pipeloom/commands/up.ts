import { inheritedSockets, setLogName, takeNotifier } from '@pipeloom/context';
import { privateSite, type Site, usualSite, withServer } from '@pipeloom/supervisor';
import { SystemError } from '@pipeloom/sys-native';

export async function up(): Promise<number> {
  process.title = 'pipeloom up';
  setLogName('pipeloom');
  const notifyReady = takeNotifier();
  // The handlers stay, because npm and the terminal each send their own SIGINT for one Ctrl-C.
  const stopped = new Promise<number>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(0));
  });

  const usual = usualSite(process.env);
  // The clients that wait on systemd's sockets would never be served from a private folder.
  if (typeof usual === 'string' && inheritedSockets().size > 0) throw new SystemError('EADDRINUSE', usual);
  if (typeof usual === 'string') process.stderr.write(`pipeloom: using a private folder, because ${usual}\n`);
  const site = typeof usual === 'string' ? privateSite(process.env, false) : usual;
  return withServer(site, stopped, (failed) => {
    process.stdout.write(announcement(site));
    notifyReady();
    return Promise.race([stopped, failed]);
  });
}

/** The word "ready" comes last, so that a script that waits for it has seen the rest. */
function announcement({ clientVariables, nativeSocket, pulseSocket }: Site): string {
  const exports = Object.entries(clientVariables).map(
    ([name, value]) => `export ${name}=${shellWord(value)}\n`,
  );
  const advice = exports.length > 0 ? `To use this server from another shell:\n${exports.join('')}` : '';
  return `${advice}pipeloom is ready on ${nativeSocket} and ${pulseSocket}\n`;
}

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

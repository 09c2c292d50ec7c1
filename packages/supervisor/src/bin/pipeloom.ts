// The processes that this package starts: a service, by its name, or with no argument the keeper of a private server.
// The file has the command's name, since a client takes `application.process.binary` from it.
import { printable } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';
import { keepPrivateServer } from '../keeper.js';
import { runNamedService } from '../run-service.js';
import { isServiceName } from '../services.js';

const [name = ''] = process.argv.slice(2);
try {
  await (isServiceName(name) ? runNamedService(name) : keepPrivateServer());
  process.exit(0);
} catch (error) {
  process.stderr.write(`pipeloom: ${printable(messageOf(error))}\n`);
  if (process.env.PIPELOOM_STACK_TRACES !== undefined) console.error(error);
  process.exit(1);
}

// Properties such as `node.param.Props = { mute = true }`, each of which sets a param of a new object.
import { logger } from '@pipeloom/context';
import { type Dict, type ObjectPod, paramFromJson, ParamId, parseJson, valueOf } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { warnRationed } from '../rationed-log.js';
import { checkSize } from './params.js';

const log = logger('pw.core');

/** One that cannot be set costs a warning, and not the object. `set` may return the promise of a client's verdict. */
export function setInitialParams(
  label: string,
  props: Dict,
  prefix: string,
  set: (id: number, param: ObjectPod) => Promise<void> | undefined,
): void {
  for (const [key, text] of props) {
    if (!key.startsWith(prefix)) continue;
    const warn = (error: unknown): void =>
      warnRationed(log, `${label}: ${key} has no effect: ${messageOf(error)}`);
    try {
      const name = key.slice(prefix.length);
      const id = valueOf(ParamId, name);
      if (id === undefined) throw new SystemError('ENOENT', `there is no param named "${name}"`);
      const param = paramFromJson(id, parseJson(text));
      checkSize(param);
      set(id, param)?.catch(warn);
    } catch (error) {
      warn(error);
    }
  }
}

/** They are commands, so the object does not show them. */
export function withoutInitialParams(props: Dict, prefix: string): Map<string, string> {
  return new Map([...props].filter(([key]) => !key.startsWith(prefix)));
}

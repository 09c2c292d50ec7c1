import { declareKey, type Dict, kind } from '@pipeloom/spa';
import type { Order } from '../core/factory.js';
import { logPropertyProblems } from '../core/props.js';

/** Of a client that takes the properties of its objects from its config files, and has said what is wrong there. */
const CHECKS_ITSELF = declareKey('object', 'pipeloom.checks-properties', kind.boolean);

/** Logs what is wrong in a client's order. An entry of `context.objects` is judged when its file is read. */
export function judgeProps(what: 'node' | 'device' | 'link', props: Dict, order: Order | undefined): void {
  if (!order || CHECKS_ITSELF.read(order.client.props)) return;
  logPropertyProblems(`the ${what} ${props.get(`${what}.name`) ?? `of ${order.client.label}`}`, props);
}

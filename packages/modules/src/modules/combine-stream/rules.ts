// The argument `stream.rules`, which chooses the members.
import { parseRules, type Report, unknown } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { invalid, readEach, type Reader } from '../../arguments/declare.js';
import { AS_WRITTEN, listOf, OBJECT_OR_SKIPPED } from '../../arguments/nested.js';
import { AT_GRAPH_FORMAT, readProperties } from '../../arguments/properties.js';

const ACTION = 'create-stream';

export interface MemberRule {
  readonly matches: (props: Dict) => boolean;
  /** Those of the stream to a node that it matches. */
  readonly props: Dict;
}

export const MEMBER_RULES: Reader<MemberRule[]> = {
  expected: `a list of rules with ${ACTION}`,
  read(node, key, reading) {
    // Without one of its rules, the module would reach other devices than were meant.
    const report: Report = (severity, position, message) => {
      if (severity === 'error') throw invalid({ position }, message);
      reading.report(severity, position, message);
    };
    const rules = readEach(listOf(AS_WRITTEN).read(node, key, reading), (item) => parseRules([item], report));
    return rules.flat().flatMap(({ matches, actions }) =>
      actions.flatMap(({ key: action, position, value }) => {
        if (action === ACTION) {
          const given = OBJECT_OR_SKIPPED.read(value, action, reading);
          return { matches, props: readProperties(given, reading, AT_GRAPH_FORMAT) };
        }
        report('warning', position, unknown('action', action, [ACTION]));
        return [];
      }),
    );
  },
};

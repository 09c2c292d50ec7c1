// What WirePlumber reads and this session manager does not.
import { declareUnreadSections } from '@pipeloom/context';
import { declareUnread } from '@pipeloom/spa';

const FILES = ['wireplumber.conf'] as const;
const monitorSections = (...names: string[]): string[] =>
  names.flatMap((name) => [`monitor.${name}.properties`, `monitor.${name}.rules`]);

const NO_BLUETOOTH = 'pipeloom has no Bluetooth';
declareUnreadSections(FILES, NO_BLUETOOTH, [
  ...monitorSections('bluez', 'bluez-midi'),
  'monitor.bluez-midi.servers',
]);
declareUnread('object', NO_BLUETOOTH, { 'bluez5.*': [], 'api.bluez5.*': [] });
declareUnreadSections(FILES, 'pipeloom does not open cameras', monitorSections('v4l2', 'libcamera'));
declareUnreadSections(FILES, "pipeloom's policy is built in and loads no scripts", [
  ...['wireplumber.components', 'wireplumber.components.rules', 'wireplumber.settings.schema'],
  'node.software-dsp.rules',
]);

declareUnread('object', 'pipeloom has no smart filters: choose the filter as the default, or as a target', {
  'filter.smart': ['false'],
  'filter.smart.disabled': ['true'],
  'filter.smart.targetable': ['true'],
  'filter.smart.name': 'always',
  'filter.smart.target': [],
  'filter.smart.before': ['[]'],
  'filter.smart.after': ['[]'],
});
declareUnread('object', 'pipeloom does not duck or cork streams by their roles', {
  'policy.role-based.target': ['false'],
  'policy.role-based.priority': [],
  'policy.role-based.action.same-priority': ['mix'],
  'policy.role-based.action.lower-priority': ['mix'],
});

// The sections that are read in ways of their own, or not by pipeloom at all.
import { CONFIG_NAMES } from '../config/locate.js';
import {
  declareObject,
  declareProperties,
  declareRules,
  declareShape,
  declareUnreadSections,
} from './declare.js';

// `Config.context` reads these.
declareProperties('context.properties', ['pipewire.conf'], ['context', 'daemon']);
declareProperties('context.properties', ['pipewire-pulse.conf'], ['context']);
declareProperties('context.properties', ['wireplumber.conf'], ['context', 'session']);
declareProperties('context.properties', ['client.conf'], ['context', 'client']);

// Node factories are built in, so the wish for one to be there is met, and there is no library to choose.
declareObject('context.spa-libs', CONFIG_NAMES);

// PipeWire's plugin for alsa-lib reads these from the same file.
declareObject('alsa.properties', ['client.conf']);
declareRules('alsa.rules', ['client.conf'], []);

declareShape('context.modules', CONFIG_NAMES, {
  kind: 'entries',
  keys: ['name', 'args', 'flags', 'condition'],
});
declareShape('context.exec', ['pipewire.conf', 'pipewire-pulse.conf', 'wireplumber.conf'], {
  kind: 'entries',
  keys: ['path', 'args', 'condition'],
});
declareUnreadSections(['client.conf'], 'only the services start programs: move it to pipewire.conf', [
  'context.exec',
]);
declareShape('context.objects', ['pipewire.conf'], {
  kind: 'entries',
  keys: ['factory', 'args', 'flags', 'condition'],
  scopes: ['object'],
});
declareShape('pulse.cmd', ['pipewire-pulse.conf'], {
  kind: 'entries',
  keys: ['cmd', 'args', 'flags', 'condition'],
});

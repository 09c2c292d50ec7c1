// Made-up hardware for tests. Each folder in /dev/fake named MODEL.NUMBER is a device, and takes commands through
// the FIFO `commands` in it. An entry named after a fault makes discovery fail in that way.
import { declareRules } from '@pipeloom/context';
import { declareKey, declareUnread, kind } from '@pipeloom/spa';
import { type DeviceBackend, forTests } from '../seam/backend.js';

export const fake: DeviceBackend | undefined = forTests(() => {
  const channels = declareKey('object', 'api.fake.channels', kind.integer(1, 2));
  const failsAtOnce = declareKey('object', 'api.fake.fails-at-once', kind.boolean);
  declareUnread('object', 'a fake device has no lights', { 'api.fake.lights': ['false'] });
  return {
    name: 'fake',
    feature: 'monitor.fake',
    partOf: 'hardware.audio',
    sections: { rules: declareRules('monitor.fake.rules', ['wireplumber.conf'], ['object']) },
    idKey: 'api.fake.path',
    async *discover(host) {
      yield* (await import('./discover.js')).discover(host);
    },
    devices: {
      'api.fake.device': async () => {
        const { FakeDevice } = await import('./device.js');
        return (props, host) => new FakeDevice(props, host, failsAtOnce);
      },
    },
    nodes: {
      'api.fake.sink': async () => {
        const { createSink } = await import('./sink.js');
        return (props) => createSink(props, channels.read(props) ?? 2);
      },
    },
  };
});

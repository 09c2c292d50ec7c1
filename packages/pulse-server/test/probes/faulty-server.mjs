// The pulse server, with a bug planted for each client whose name is that of a method.
import { loadConfig } from '@pipeloom/context';
import { startPulseServer } from '@pipeloom/pulse-server';
import { PlaybackStream } from '../../dist/streams/playback.js';
import { RecordStream } from '../../dist/streams/record.js';

function plant({ prototype }, method, isDue) {
  const sound = prototype[method];
  prototype[method] = function (...args) {
    const result = sound.apply(this, args);
    if (this.client.props.get('application.name') === method && isDue(this))
      throw new TypeError(`planted in ${method}`);
    return result;
  };
}

plant(PlaybackStream, 'takeMissing', (stream) => stream.ring.readPosition > 0);
plant(RecordStream, 'resume', (stream) => stream.isAnnounced);
plant(PlaybackStream, 'reviewLinks', (stream) => stream.isAnnounced && stream.device.name === 'b');
plant(PlaybackStream, 'reviewActivity', (stream) => stream.isAnnounced && !stream.wantsToRun());
plant(PlaybackStream, 'announce', () => true);
plant(PlaybackStream, 'close', () => true);

await startPulseServer({ config: loadConfig('pipewire-pulse.conf') });
console.log('ready');

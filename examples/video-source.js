// Makes a camera named "fader" whose picture goes from black to white. To watch it:
//   gst-launch-1.0 pipewiresrc target-object=fader ! videoconvert ! autovideosink
import { connect } from 'pipeloom';

const [width, height] = [320, 240];
const loom = await connect();
const camera = await loom.createVideoOutput({ name: 'fader', width, height, format: 'RGB' });
for (let shade = 0; ; shade++) await camera.write(new Uint8Array(width * height * 3).fill(shade));

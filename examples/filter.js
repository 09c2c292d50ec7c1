// Makes a sink named "clipper" that distorts what is played to it, until Ctrl-C.
import { connect } from 'pipeloom';

const loom = await connect();
await loom.createFilter({
  name: 'clipper',
  module: new URL('clipper.js', import.meta.url),
  options: { limit: 0.125 },
});
process.once('SIGINT', () => loom.close());
console.log('Play something to the sink "clipper".');

// Writes what one program plays to standard output, as 16-bit stereo at 48 kHz, until Ctrl-C.
//   node record-application.js Firefox > take.raw
import { connect } from 'pipeloom';

const loom = await connect();
loom.record({ application: process.argv[2], format: 's16' }).pipe(process.stdout);
process.once('SIGINT', () => loom.close());

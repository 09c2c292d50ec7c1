// What a unit test gets for `import … from 'pipeloom'`.
import { refuseInUnitTest } from './dist/project.js';

export const connect = () => refuseInUnitTest('connect to a server');
export const startServer = () => refuseInUnitTest('start a server');

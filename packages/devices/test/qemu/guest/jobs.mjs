// Each job has `checks` by name, and a `setUp` that plugs its cards and starts its server.
import * as desktop from './desktop.mjs';
import * as drivers from './drivers.mjs';
import * as hotplug from './hotplug.mjs';
import * as reference from './reference.mjs';
import * as ucm from './ucm.mjs';

export const JOBS = [drivers, hotplug, ucm, reference, desktop];

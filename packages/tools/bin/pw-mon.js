#!/usr/bin/env node
import { main } from '../../../lib/pw-mon.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-mon', main);

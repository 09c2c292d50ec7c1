#!/usr/bin/env node
import { main } from '../../../lib/pw-loopback.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-loopback', main);

#!/usr/bin/env node
import { main } from '../../../lib/pw-dump.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-dump', main);

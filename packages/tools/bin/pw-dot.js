#!/usr/bin/env node
import { main } from '../../../lib/pw-dot.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-dot', main);

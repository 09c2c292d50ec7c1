#!/usr/bin/env node
import { main } from '../../../lib/pw-top.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-top', main);

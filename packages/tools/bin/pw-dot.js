#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-dot/main.js';

await runTool('pw-dot', main);

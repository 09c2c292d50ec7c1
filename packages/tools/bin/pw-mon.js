#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-mon/main.js';

await runTool('pw-mon', main);

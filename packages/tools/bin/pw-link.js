#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-link/main.js';

await runTool('pw-link', main);

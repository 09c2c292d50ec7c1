#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-cli/main.js';

await runTool('pw-cli', main);

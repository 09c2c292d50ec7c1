#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-dump/main.js';

await runTool('pw-dump', main);

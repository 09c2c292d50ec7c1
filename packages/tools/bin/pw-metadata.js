#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-metadata/main.js';

await runTool('pw-metadata', main);

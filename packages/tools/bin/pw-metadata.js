#!/usr/bin/env node
import { main } from '../../../lib/pw-metadata.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-metadata', main);

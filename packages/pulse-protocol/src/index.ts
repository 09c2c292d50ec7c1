export * from './address.js';
export * from './commands.js';
export * from './connection.js';
export * from './errors.js';
export * from './formats.js';
export * from './frames.js';
export * from './tag-reader.js';
export * from './tag-writer.js';

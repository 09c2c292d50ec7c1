/** The properties of an object, such as `node.name`. Keys come from clients, so this is a Map. */
export type Dict = ReadonlyMap<string, string>;

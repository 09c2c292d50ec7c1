// Every interface of the native protocol. This table alone gives the type and the wire form of each message.
//
// Methods go from client to daemon and events back, except where the client implements the object: there
// (ClientDevice, and Metadata that a client exports) the daemon sends the methods.
import type { InterfaceSpec } from './schema.js';

export const Core = {
  type: 'PipeWire:Interface:Core',
  version: 4,
  methods: {
    hello: { opcode: 1, args: { version: 'uint' } },
    sync: { opcode: 2, args: { id: 'uint', seq: 'int' } },
    pong: { opcode: 3, args: { id: 'uint', seq: 'int' } },
    error: { opcode: 4, args: { id: 'uint', seq: 'int', res: 'int', message: 'string?' } },
    getRegistry: { opcode: 5, args: { version: 'uint', newId: 'uint' } },
    createObject: {
      opcode: 6,
      args: { factory: 'string', type: 'string', version: 'uint', props: 'dict', newId: 'uint' },
    },
    destroy: { opcode: 7, args: { id: 'uint' } },
  },
  events: {
    info: {
      opcode: 0,
      args: {
        id: 'uint',
        cookie: 'uint',
        userName: 'string?',
        hostName: 'string?',
        version: 'string?',
        name: 'string?',
        changeMask: 'mask',
        props: 'dict',
      },
    },
    done: { opcode: 1, args: { id: 'uint', seq: 'int' } },
    ping: { opcode: 2, args: { id: 'uint', seq: 'int' } },
    error: { opcode: 3, args: { id: 'uint', seq: 'int', res: 'int', message: 'string?' } },
    removeId: { opcode: 4, args: { id: 'uint' } },
    boundId: { opcode: 5, args: { id: 'uint', globalId: 'uint' } },
    addMem: { opcode: 6, args: { id: 'uint', type: 'id', fd: 'fd', flags: 'uint' } },
    removeMem: { opcode: 7, args: { id: 'uint' } },
    boundProps: { opcode: 8, args: { id: 'uint', globalId: 'uint', props: 'dict' } },
  },
} as const;

export const Registry = {
  type: 'PipeWire:Interface:Registry',
  version: 3,
  methods: {
    bind: { opcode: 1, args: { id: 'uint', type: 'string', version: 'uint', newId: 'uint' } },
    destroy: { opcode: 2, args: { id: 'uint' } },
  },
  events: {
    global: {
      opcode: 0,
      args: { id: 'uint', permissions: 'uint', type: 'string', version: 'uint', props: 'dict' },
    },
    globalRemove: { opcode: 1, args: { id: 'uint' } },
  },
} as const;

export const Client = {
  type: 'PipeWire:Interface:Client',
  version: 3,
  methods: {
    error: { opcode: 1, needs: 'write', args: { id: 'uint', res: 'int', message: 'string?' } },
    updateProperties: { opcode: 2, needs: 'write', args: { props: 'dict' } },
    getPermissions: { opcode: 3, args: { index: 'uint', num: 'uint' } },
    updatePermissions: {
      opcode: 4,
      needs: 'write',
      args: { permissions: { list: { id: 'uint', permissions: 'uint' } } },
    },
  },
  events: {
    info: { opcode: 0, args: { id: 'uint', changeMask: 'mask', props: 'dict' } },
    permissions: {
      opcode: 1,
      args: { index: 'uint', permissions: { structList: { id: 'uint', permissions: 'uint' } } },
    },
  },
} as const;

export const Module = {
  type: 'PipeWire:Interface:Module',
  version: 3,
  methods: {},
  events: {
    info: {
      opcode: 0,
      args: {
        id: 'uint',
        name: 'string?',
        filename: 'string?',
        args: 'string?',
        changeMask: 'mask',
        props: 'dict',
      },
    },
  },
} as const;

export const Factory = {
  type: 'PipeWire:Interface:Factory',
  version: 3,
  methods: {},
  events: {
    info: {
      opcode: 0,
      args: {
        id: 'uint',
        name: 'string',
        type: 'string',
        version: 'uint',
        changeMask: 'mask',
        props: 'dict',
      },
    },
  },
} as const;

export const Device = {
  type: 'PipeWire:Interface:Device',
  version: 3,
  methods: {
    subscribeParams: { opcode: 1, args: { ids: 'ids' } },
    enumParams: { opcode: 2, args: { seq: 'int', id: 'id', index: 'uint', num: 'uint', filter: 'object?' } },
    setParam: { opcode: 3, needs: 'write', args: { id: 'id', flags: 'uint', param: 'object?' } },
  },
  events: {
    info: { opcode: 0, args: { id: 'uint', changeMask: 'mask', props: 'dict', params: 'paramInfos' } },
    param: { opcode: 1, args: { seq: 'int', id: 'id', index: 'uint', next: 'uint', param: 'object?' } },
  },
} as const;

export const Node = {
  type: 'PipeWire:Interface:Node',
  version: 3,
  methods: {
    subscribeParams: { opcode: 1, args: { ids: 'ids' } },
    enumParams: { opcode: 2, args: { seq: 'int', id: 'id', index: 'uint', num: 'uint', filter: 'object?' } },
    setParam: { opcode: 3, needs: 'write', args: { id: 'id', flags: 'uint', param: 'object?' } },
    sendCommand: { opcode: 4, needs: 'write', args: { command: 'object' } },
  },
  events: {
    info: {
      opcode: 0,
      args: {
        id: 'uint',
        maxInputPorts: 'uint',
        maxOutputPorts: 'uint',
        changeMask: 'mask',
        inputPorts: 'uint',
        outputPorts: 'uint',
        state: 'signedId',
        error: 'string?',
        props: 'dict',
        params: 'paramInfos',
      },
    },
    param: { opcode: 1, args: { seq: 'int', id: 'id', index: 'uint', next: 'uint', param: 'object?' } },
  },
} as const;

export const Port = {
  type: 'PipeWire:Interface:Port',
  version: 3,
  methods: {
    subscribeParams: { opcode: 1, args: { ids: 'ids' } },
    enumParams: { opcode: 2, args: { seq: 'int', id: 'id', index: 'uint', num: 'uint', filter: 'object?' } },
  },
  events: {
    info: {
      opcode: 0,
      args: { id: 'uint', direction: 'uint', changeMask: 'mask', props: 'dict', params: 'paramInfos' },
    },
    param: { opcode: 1, args: { seq: 'int', id: 'id', index: 'uint', next: 'uint', param: 'object?' } },
  },
} as const;

export const Link = {
  type: 'PipeWire:Interface:Link',
  version: 3,
  methods: {},
  events: {
    info: {
      opcode: 0,
      args: {
        id: 'uint',
        outputNodeId: 'uint',
        outputPortId: 'uint',
        inputNodeId: 'uint',
        inputPortId: 'uint',
        changeMask: 'mask',
        state: 'int',
        error: 'string?',
        format: 'object?',
        props: 'dict',
      },
    },
  },
} as const;

export const Metadata = {
  type: 'PipeWire:Interface:Metadata',
  version: 3,
  methods: {
    /** Asks a client that exports metadata to send all its properties. */
    addListener: { opcode: 0, args: {} },
    setProperty: {
      opcode: 1,
      needs: 'write',
      args: { subject: 'uint', key: 'string?', type: 'string?', value: 'string?' },
    },
    clear: { opcode: 2, needs: 'write', padded: true, args: {} },
  },
  events: {
    property: { opcode: 0, args: { subject: 'uint', key: 'string?', type: 'string?', value: 'string?' } },
  },
} as const;

export const ClientNode = {
  type: 'PipeWire:Interface:ClientNode',
  version: 6,
  methods: {
    getNode: { opcode: 1, args: { version: 'uint', newId: 'uint' } },
    update: {
      opcode: 2,
      args: {
        changeMask: 'uint',
        params: 'objects',
        info: {
          optional: {
            maxInputPorts: 'uint',
            maxOutputPorts: 'uint',
            changeMask: 'mask',
            flags: 'mask',
            props: 'flatDict',
            params: 'flatParamInfos',
          },
        },
      },
    },
    /** A `changeMask` of 0 removes the port. */
    portUpdate: {
      opcode: 3,
      args: {
        direction: 'uint',
        portId: 'uint',
        changeMask: 'uint',
        params: 'objects',
        info: {
          optional: {
            changeMask: 'mask',
            flags: 'mask',
            rateNum: 'uint',
            rateDenom: 'uint',
            props: 'flatDict',
            params: 'flatParamInfos',
          },
        },
      },
    },
    setActive: { opcode: 4, args: { active: 'bool' } },
    event: { opcode: 5, args: { event: 'object' } },
    portBuffers: {
      opcode: 6,
      args: {
        direction: 'uint',
        portId: 'uint',
        mixId: 'uint',
        buffers: {
          list: {
            datas: { list: { type: 'id', fd: 'fd', flags: 'uint', mapOffset: 'uint', maxSize: 'uint' } },
          },
        },
      },
    },
  },
  events: {
    transport: {
      opcode: 0,
      args: { readFd: 'fd', writeFd: 'fd', memId: 'uint', offset: 'uint', size: 'uint' },
    },
    setParam: { opcode: 1, args: { id: 'id', flags: 'uint', param: 'object?' } },
    setIo: { opcode: 2, args: { id: 'id', memId: 'uint', offset: 'uint', size: 'uint' } },
    event: { opcode: 3, args: { event: 'object' } },
    command: { opcode: 4, args: { command: 'object' } },
    addPort: { opcode: 5, args: { direction: 'uint', portId: 'uint', props: 'dict' } },
    removePort: { opcode: 6, args: { direction: 'uint', portId: 'uint' } },
    portSetParam: {
      opcode: 7,
      args: { direction: 'uint', portId: 'uint', id: 'id', flags: 'uint', param: 'object?' },
    },
    /** A block's `data` is a memory id where its type is MemId, and an offset where it is MemPtr. */
    portUseBuffers: {
      opcode: 8,
      args: {
        direction: 'uint',
        portId: 'uint',
        mixId: 'uint',
        flags: 'uint',
        buffers: {
          list: {
            memId: 'uint',
            offset: 'uint',
            size: 'uint',
            metas: { list: { type: 'id', size: 'uint' } },
            datas: { list: { type: 'id', data: 'uint', flags: 'uint', mapOffset: 'uint', maxSize: 'uint' } },
          },
        },
      },
    },
    portSetIo: {
      opcode: 9,
      args: {
        direction: 'uint',
        portId: 'uint',
        mixId: 'uint',
        id: 'id',
        memId: 'uint',
        offset: 'uint',
        size: 'uint',
      },
    },
    setActivation: {
      opcode: 10,
      args: { nodeId: 'uint', signalFd: 'fd', memId: 'uint', offset: 'uint', size: 'uint' },
    },
    portSetMixInfo: {
      opcode: 11,
      args: { direction: 'uint', portId: 'uint', mixId: 'uint', peerId: 'uint', props: 'dict' },
    },
  },
} as const;

export const ClientDevice = {
  type: 'Spa:Pointer:Interface:Device',
  version: 0,
  methods: {
    sync: { opcode: 1, args: { seq: 'int' } },
    enumParams: { opcode: 2, args: { seq: 'int', id: 'id', index: 'uint', num: 'uint', filter: 'object?' } },
    setParam: { opcode: 3, args: { id: 'id', flags: 'uint', param: 'object?' } },
  },
  events: {
    info: {
      opcode: 0,
      args: {
        info: {
          optional: { changeMask: 'mask', flags: 'mask', props: 'flatDict', params: 'flatParamInfos' },
        },
      },
    },
    /** Type 1 carries a param. */
    result: {
      opcode: 1,
      args: {
        seq: 'int',
        res: 'int',
        type: 'id',
        found: { trailing: { id: 'id', index: 'uint', next: 'uint', param: 'object?' } },
      },
    },
    event: { opcode: 2, args: { event: 'object' } },
    objectInfo: {
      opcode: 3,
      args: {
        id: 'uint',
        info: { optional: { type: 'string', changeMask: 'mask', flags: 'mask', props: 'flatDict' } },
      },
    },
  },
} as const;

export const Profiler = {
  type: 'PipeWire:Interface:Profiler',
  version: 3,
  methods: {},
  events: {
    /** A Struct of Profiler objects, one for each cycle. */
    profile: { opcode: 0, args: { pod: 'pod' } },
  },
} as const;

export const SecurityContext = {
  type: 'PipeWire:Interface:SecurityContext',
  version: 3,
  methods: {
    create: { opcode: 1, args: { listenFd: 'fd', closeFd: 'fd', props: 'dict' } },
  },
  events: {},
} as const;

export const interfaces: readonly InterfaceSpec[] = [
  Core,
  Registry,
  Client,
  Module,
  Factory,
  Device,
  Node,
  Port,
  Link,
  Metadata,
  ClientNode,
  ClientDevice,
  Profiler,
  SecurityContext,
];

// Properties that only describe an object. Their whole effect is that programs can show them and rules can match them.
import { declareUnread } from '@pipeloom/spa';

const LABELS = {
  application: 'name id icon icon-name language version process.binary process.id process.user process.host',
  client: 'api id name',
  device: `name nick description api bus bus-id bus-path class form-factor icon icon-name id plugged serial product.id
    product.name vendor.id vendor.name enum.api plugged.usec string subsystem sysfs.path`,
  factory: 'id name',
  media: `name class category role type title artist album comment copyright date filename format icon icon-name
    language software`,
  node: 'name nick description id virtual',
  object: 'id path serial',
  pipewire: 'access sec.pid sec.uid sec.gid',
  port: 'name alias id',
};

const names = Object.entries(LABELS).flatMap(([family, all]) =>
  all.split(/\s+/).map((name) => `${family}.${name}`),
);
declareUnread('object', 'it is a label', Object.fromEntries(names.map((name) => [name, 'always'])));

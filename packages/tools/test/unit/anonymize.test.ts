import { homedir } from 'node:os';
import { expect, test } from '@jest/globals';
import { anonymizer } from '../../src/pipeloom/report/anonymize.js';

const hide = anonymizer(
  ['AB 123456', '1', '0x000a270012345678'],
  new Map([
    [0, 'alsa_card.pci-0000_00_1f.3'],
    [1, 'alsa_card.usb-Acme_DAC_1-00'],
    [2, 'alsa_card.usb-Acme_DAC_1-00.3'],
  ]),
);

test.each([
  ['alsa_output.usb-Acme_DAC_1-00.analog-surround-51', 'alsa_output.usb-(card 1).analog-surround-51'],
  ['alsa_card.usb-Acme_DAC_1-00.3:', 'alsa_card.usb-(card 2):'],
  ['alsa_card.usb-Gone_Mic_77-01.X-02: it has failed', 'alsa_card.usb-(name): it has failed'],
  ['Acme AB 123456, or AB_123456', 'Acme (serial), or (serial)'],
  ['Acme, GUID 000a270012345678 at fw1.0', 'Acme, GUID (serial) at fw1.0'],
  [`${homedir()}/.config/a.conf:1 and /home/ann/b`, '~/.config/a.conf:1 and /home/(user)/b'],
  ['alsa_card.pci-0000_00_1f.3 has hw:0,1', 'alsa_card.pci-0000_00_1f.3 has hw:0,1'],
])('a report has %s as %s', (text, hidden) => {
  expect(hide(text)).toBe(hidden);
});

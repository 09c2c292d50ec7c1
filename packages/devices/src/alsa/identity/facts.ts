/** What the system knows of a card's hardware without opening it, from udev or from sysfs. */
export interface CardFacts {
  /** `pci`, `usb` or `firewire`. */
  readonly bus?: string | undefined;
  /** Names the hardware wherever it is plugged in. */
  readonly busId?: string | undefined;
  /** Names where it is plugged in. */
  readonly busPath?: string | undefined;
  readonly serial?: string | undefined;
  /** Hex digits, with or without `0x`. */
  readonly vendorId?: string | undefined;
  readonly productId?: string | undefined;
  readonly vendor?: string | undefined;
  readonly product?: string | undefined;
  readonly formFactor?: string | undefined;
  readonly deviceClass?: string | undefined;
  /** Only udev's rules give the rest. */
  readonly name?: string | undefined;
  readonly profileSet?: string | undefined;
  readonly isIgnored?: boolean;
  /** Microseconds since boot. */
  readonly pluggedAt?: string | undefined;
}

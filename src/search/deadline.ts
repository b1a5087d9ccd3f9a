/** When a search must stop, and whether one has had to. */
export class Deadline {
  /** True once `passed` has said so: the answer may then depend on the machine. */
  cutShort: boolean = false;
  private readonly endsAt: number;

  constructor(milliseconds: number) {
    this.endsAt = performance.now() + milliseconds;
  }

  /** Ask only where a yes will stop some work. */
  passed(): boolean {
    this.cutShort ||= performance.now() >= this.endsAt;
    return this.cutShort;
  }
}

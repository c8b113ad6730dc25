export interface PathRequest {
  readonly title: string;
  readonly extensions: readonly string[];
  readonly folder: string;
  /** The name to propose, when the file is to be written. */
  readonly saveAs?: string;
}

export interface Question {
  readonly title: string;
  readonly text: string;
  /** The label of the button that agrees. */
  readonly action: string;
}

interface Pending<Request, Answer> {
  readonly request: Request;
  answer(value: Answer): void;
}

/** Dialogs whose answers an action awaits. */
class Prompts {
  path: Pending<PathRequest, string | undefined> | undefined = $state.raw();
  question: Pending<Question, boolean> | undefined = $state.raw();

  askForPath(request: PathRequest): Promise<string | undefined> {
    const answered = new Promise<string | undefined>((answer) => (this.path = { request, answer }));
    return answered.finally(() => (this.path = undefined));
  }

  confirmReplacing(names: readonly string[]): Promise<boolean> {
    const text = `${names.join(", ")} already ${names.length === 1 ? "exists" : "exist"} in that folder.`;
    const request = {
      title: names.length === 1 ? "Replace the file?" : "Replace these files?",
      text,
      action: "Replace",
    };
    const answered = new Promise<boolean>((answer) => (this.question = { request, answer }));
    return answered.finally(() => (this.question = undefined));
  }
}

export const prompts = new Prompts();

// This folder is the editor's help with Scoria's API: completion, signatures, hovers, and links to other files.
import type { Extension } from "@codemirror/state";
import { EditorView, hoverTooltip } from "@codemirror/view";
import type { Place } from "../../../protocol/diagnostic.ts";
import type { KernelApi } from "../../../protocol/kernel-api.ts";
import type { KernelLanguage } from "../../../protocol/source.ts";
import { engine } from "../../connection/engine.ts";
import { card } from "./card.ts";
import { completedNames } from "./completion.ts";
import { includeAt, includeLinks } from "./includes.ts";
import { Names } from "./names.ts";
import { signatureHelp } from "./signatures.ts";

export interface Destinations {
  /** `own` is the path of Scoria's header of that name, if there is one. */
  include(name: string, own: string | undefined): void;
  declaration(place: Place): void;
}

export interface Help {
  readonly extension: Extension;
  /** Goes to the file or the declaration that is named at a position. Returns whether there is one. */
  follow(view: EditorView, position: number): boolean;
}

const loaded = new Map<KernelLanguage, Promise<KernelApi>>();

function loadApi(language: KernelLanguage): Promise<KernelApi> {
  const api = loaded.get(language) ?? engine.kernelApi(language);
  loaded.set(language, api);
  api.catch(() => loaded.delete(language));
  return api;
}

export async function loadHelp(language: KernelLanguage, go: Destinations): Promise<Help> {
  const { items, headers } = await loadApi(language);
  const names = new Names(language, items);
  const ownHeader = (name: string): string | undefined =>
    Object.hasOwn(headers, name) ? headers[name] : undefined;
  const includes = { language, isOwn: (name: string): boolean => ownHeader(name) !== undefined };

  function follow({ state }: EditorView, position: number): boolean {
    const included = includeAt(state, position, includes);
    const place = names.at(state, position)?.item.place;
    if (included) go.include(included, ownHeader(included));
    else if (place) go.declaration(place);
    return Boolean(included ?? place);
  }

  const clicks = EditorView.domEventHandlers({
    click(event, view): boolean {
      const isOnLink = event.target instanceof Element && event.target.closest(".include") !== null;
      // A drag that ends on a link is a selection.
      if (!(event.ctrlKey || event.metaKey || (isOnLink && view.state.selection.main.empty))) return false;
      const position = view.posAtCoords(event);
      return position !== null && follow(view, position);
    },
  });

  const hovers = hoverTooltip(({ state }, position) => {
    const found = names.at(state, position);
    return found
      ? { pos: found.from, end: found.to, above: true, create: () => ({ dom: card(found.item) }) }
      : null;
  });

  return {
    follow,
    extension: [
      completedNames.of(names),
      EditorView.contentAttributes.of({ "aria-description": "Ctrl+Space completes names" }),
      signatureHelp(names),
      hovers,
      includeLinks(includes),
      clicks,
    ],
  };
}

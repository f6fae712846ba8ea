// The tabs on the right. Three of them share the board.

import { byId } from "../../viewer/page/dom.js";

export class Tabs {
  /** @param {string[]} names @param {(name: string) => unknown} onShow */
  constructor(names, onShow) {
    this.names = names;
    this.onShow = onShow;
    names.forEach((name, index) => {
      const tab = byId(`${name}-tab`, HTMLElement);
      tab.onclick = () => this.show(name);
      tab.onkeydown = ({ key }) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        if (step) this.show(names[(index + step + names.length) % names.length]).focus();
      };
    });
  }

  /** @param {string} name @returns {HTMLElement} Its tab. */
  show(name) {
    for (const each of this.names) {
      Object.assign(byId(`${each}-tab`, HTMLElement), {
        ariaSelected: `${each === name}`,
        tabIndex: each === name ? 0 : -1,
      });
    }
    for (const part of document.querySelectorAll("[data-tab]")) {
      part.toggleAttribute("hidden", !part.getAttribute("data-tab")?.includes(name));
    }
    this.onShow(name);
    return byId(`${name}-tab`, HTMLElement);
  }
}

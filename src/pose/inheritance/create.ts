import type { LocalRecovery } from '../../rig/constraint-rules.js';
import type { InheritRule } from '../../rig/rig.js';
import { COMPONENT_INHERITANCE } from './by-components.js';
import { MatrixInheritance } from './by-matrix.js';
import { ModeInheritance } from './by-mode.js';
import type { Inheritance } from './inheritance.js';

export function createInheritance(rule: InheritRule, recovery: LocalRecovery): Inheritance {
  switch (rule.kind) {
    case 'matrix':
      return new MatrixInheritance(rule);
    case 'components':
      return COMPONENT_INHERITANCE;
    case 'mode':
      return new ModeInheritance(rule.mirrorsOwnAxis, recovery);
  }
}

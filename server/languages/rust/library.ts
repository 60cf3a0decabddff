import { Library } from "../library.ts";

export const RUST_LIBRARY = new Library({
  opaque: "Any",
  wrapper: "Option Result Box Rc Arc Ref RefMut Pin Cow MutexGuard Future",
  own: "Self",
  text: "String str",
  container: "Vec VecDeque HashMap HashSet BTreeMap Mutex RefCell",
  global: "std",
  givesText: "trim",
  takesElement: "push",
  visitsElements: "map filter find for_each",
  givesElement: "get get_mut pop remove find first last next front back unwrap expect lock borrow borrow_mut",
  keepsElements: "values filter clone iter iter_mut into_iter as_ref as_mut",
});

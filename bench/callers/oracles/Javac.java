import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.*;
import java.util.regex.*;
import javax.lang.model.element.*;
import javax.lang.model.type.TypeKind;
import javax.tools.*;

/** Asks javac's tree API what Java files define, and what each name in them means. */
public class Javac extends TreePathScanner<Void, Void> {
  static final Map<Element, Integer> ids = new HashMap<>();
  static final List<String> definitions = new ArrayList<>();
  static final List<String> occurrences = new ArrayList<>();
  static Trees trees;

  final CompilationUnitTree unit;
  final String path;
  final String text;

  public static void main(String[] args) throws Exception {
    Path root = Path.of(args[0]);
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    var paths = new String(System.in.readAllBytes(), StandardCharsets.UTF_8).lines().map(root::resolve).toList();
    // Errors are passed over: what comes from a dependency that is not installed has no type, and is not judged.
    var options = List.of("-proc:none", "-Xmaxerrs", "1000000", "--should-stop=ifError=FLOW");
    var task = (JavacTask) compiler.getTask(null, files, error -> {}, options, null, files.getJavaFileObjectsFromPaths(paths));
    trees = Trees.instance(task);
    var units = task.parse();
    task.analyze();
    for (var unit : units) new Javac(root, unit).scan(unit, null);
    System.out.println("{\"definitions\":" + definitions + ",\"occurrences\":" + occurrences + "}");
  }

  Javac(Path root, CompilationUnitTree unit) throws Exception {
    this.unit = unit;
    path = root.relativize(Path.of(unit.getSourceFile().toUri())).toString();
    text = unit.getSourceFile().getCharContent(true).toString();
  }

  @Override public Void visitClass(ClassTree node, Void none) {
    declare(node.getSimpleName(), "type", node, node.getModifiers());
    return super.visitClass(node, none);
  }

  @Override public Void visitMethod(MethodTree node, Void none) {
    if (node.getReturnType() != null) declare(node.getName(), "function", node, node.getReturnType());
    return super.visitMethod(node, none);
  }

  @Override public Void visitVariable(VariableTree node, Void none) {
    declare(node.getName(), "field", node, node.getType());
    return super.visitVariable(node, none);
  }

  @Override public Void visitIdentifier(IdentifierTree node, Void none) {
    refer(node.getName(), node);
    return null;
  }

  @Override public Void visitMemberSelect(MemberSelectTree node, Void none) {
    refer(node.getIdentifier(), node);
    return super.visitMemberSelect(node, none);
  }

  @Override public Void visitMemberReference(MemberReferenceTree node, Void none) {
    refer(node.getName(), node);
    return super.visitMemberReference(node, none);
  }

  /** The tree has no position for a declared name, so it is looked for after what precedes it. */
  void declare(Name name, String kind, Tree node, Tree before) {
    Element element = trees.getElement(getCurrentPath());
    if (element == null || name.isEmpty() || endOf(node) < 0) return;
    int from = (int) Math.max(endOf(before), trees.getSourcePositions().getStartPosition(unit, node));
    Matcher word = Pattern.compile("(?<![\\w$])" + Pattern.quote(name.toString()) + "(?![\\w$])").matcher(text);
    if (!word.find(from)) return;
    occur(name, word.start(), element, "optional");
    for (Tree outer : getCurrentPath().getParentPath()) {
      if (!(outer instanceof ClassTree || outer instanceof CompilationUnitTree)) return;
    }
    definitions.add("{" + placeOf(name, word.start()) + ",\"id\":" + idOf(element) + ",\"kind\":\"" + kind + "\"}");
  }

  void refer(Name name, Tree node) {
    Element element = trees.getElement(getCurrentPath());
    int start = endOf(node) - name.length();
    if (element == null || element.asType().getKind() == TypeKind.ERROR || !text.startsWith(name.toString(), start)) return;
    if (element.getKind() == ElementKind.CONSTRUCTOR) element = element.getEnclosingElement();
    boolean isImport = false;
    for (Tree outer : getCurrentPath()) isImport |= outer instanceof ImportTree;
    occur(name, start, element, isImport ? "import" : "use");
  }

  void occur(Name name, int start, Element element, String role) {
    occurrences.add("{" + placeOf(name, start) + ",\"targets\":[" + idOf(element) + "],\"role\":\"" + role + "\"}");
  }

  int endOf(Tree node) {
    return node == null ? -1 : (int) trees.getSourcePositions().getEndPosition(unit, node);
  }

  String placeOf(Name name, int start) {
    LineMap lines = unit.getLineMap();
    return "\"name\":\"%s\",\"path\":\"%s\",\"line\":%d,\"column\":%d"
        .formatted(name, path, lines.getLineNumber(start), lines.getColumnNumber(start));
  }

  static String idOf(Element element) {
    return "\"" + ids.computeIfAbsent(element, any -> ids.size()) + "\"";
  }
}

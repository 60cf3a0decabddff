<?php
// Prints the routes that Laravel's router makes of the files given as FILE or FILE:PREFIX. The rest of the application
// is not loaded, so a controller's file is found by composer.json's rule for its name.

require 'Illuminate/autoload.php';

$app = new Illuminate\Foundation\Application(getcwd());
$app->instance('config', new class extends Illuminate\Config\Repository {
    // Every optional feature is on.
    public function get($key, $default = null) { return true; }
});
$app->instance('env', 'production');
Illuminate\Support\Facades\Facade::setFacadeApplication($app);
class_alias(Illuminate\Support\Facades\Route::class, 'Route');

function fileOf(string $class): ?string
{
    foreach (json_decode(file_get_contents('composer.json'), true)['autoload']['psr-4'] as $namespace => $folder) {
        $file = $folder . strtr(substr($class, strlen($namespace)), '\\', '/') . '.php';
        if (str_starts_with($class, $namespace) && is_file($file)) return $file;
    }
    return null;
}

// The router asks only whether a controller can be called, and the constants that routes name are patterns.
spl_autoload_register(function (string $class) {
    if (!fileOf($class)) return;
    $parts = explode('\\', $class);
    $name = array_pop($parts);
    $body = 'function __invoke() {} static function __callStatic($name, $arguments) { return true; }';
    preg_match_all('/const (?:\w+ )?(\w+) =/', file_get_contents(fileOf($class)), $constants);
    foreach ($constants[1] as $constant) $body .= "const $constant = '.*';";
    eval('namespace ' . implode('\\', $parts) . "; class $name { $body }");
});

foreach (array_slice($argv, 1) as $argument) {
    [$file, $prefix] = explode(':', "$argument:");
    $app['router']->group(['prefix' => $prefix], $file);
}

foreach ($app['router']->getRoutes() as $route) {
    $uses = $route->getAction('uses');
    [$class, $name] = is_string($uses) ? explode('@', ltrim($uses, '\\')) : [null, null];
    $file = $class ? fileOf($class) : substr((new ReflectionFunction($uses))->getFileName(), strlen(getcwd()) + 1);
    $methods = count($route->methods()) === 7 ? ['ANY'] : array_diff($route->methods(), ['HEAD']);
    foreach ($methods as $method) {
        echo 'ROUTE ', json_encode([
            'method' => $method,
            'path' => '/' . ltrim($route->uri(), '/'),
            'file' => $file,
            'name' => $name,
            'isInherited' => $file && $name && !str_contains(file_get_contents($file), "function $name("),
            // A route with no name of its own is left with its groups' prefix.
            'routeName' => str_ends_with($route->getName() ?? '', '.') ? null : $route->getName(),
        ]), "\n";
    }
}

# Prints the routes that Action Pack draws from config/routes.rb. The rest of the application is not loaded, so each
# constant that the file names is a stand-in, and a controller's file is found by Rails's rule for its name.
require "json"
require "active_support/all"
require "action_dispatch"

class Anything < Module
  def const_missing(_) = self
  def method_missing(*) = self
  def respond_to_missing?(name, _) = %i[call matches?].include?(name)
  def call(_) = [200, {}, []]
  def to_s = "anything"
  def to_ary = nil
  def to_str = "anything"
end

def Object.const_missing(_) = Anything.new

ROUTES = ActionDispatch::Routing::RouteSet.new
ROUTES.draw_paths << Pathname("config/routes")

module Rails
  def self.application = Anything.new.tap { |app| app.define_singleton_method(:routes) { ROUTES } }
  def self.method_missing(*) = Anything.new
  Railtie = Class.new
  Engine = Class.new
end

load "config/routes.rb"

ROUTES.routes.each do |route|
  controller, action = route.defaults.values_at(:controller, :action)
  file = "app/controllers/#{controller}_controller.rb"
  file = nil unless route.app.app.is_a?(ActionDispatch::Routing::RouteSet::Dispatcher) && File.exist?(file)
  path = route.path.spec.to_s.delete_suffix("(.:format)") + (route.path.anchored ? "" : "/*")
  (route.verb.presence || "ANY").split("|").each do |method|
    inherited = file && !File.binread(file).match?(/def #{action}\b/)
    name = route.name if route.path.anchored
    puts "ROUTE #{{ method:, path:, file:, name: action, isInherited: inherited, routeName: name }.to_json}"
  end
end

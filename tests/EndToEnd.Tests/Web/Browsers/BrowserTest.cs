namespace DxNode.EndToEnd.Tests.Web.Browsers;

/// <summary>
/// Runs a scenario in Chromium and Firefox at once. Mark the class not to be parallelized: Firefox gives the focus to only one
/// page, and browsers would take the cores from the tests on real-time audio.
/// </summary>
[TestClass]
public sealed class BrowserTest
{
    private static readonly Lazy<Task<IBrowser>>[] Browsers = [new(Chromium.StartAsync), new(Firefox.StartAsync)];

    [AssemblyCleanup]
    public static Task StopAsync() => Task.WhenAll(Browsers
        .Where(browser => browser is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        .Select(async browser => await (await browser.Value).DisposeAsync()));

    /// <param name="scenario">Gets the browser, and its number from 1 for what the two must not share.</param>
    internal static async Task InEachAsync(Func<IBrowser, int, Task> scenario)
    {
        var faults = await Task.WhenAll(Browsers.Select(async (starting, at) =>
        {
            var browser = await starting.Value;
            var run = scenario(browser, at + 1);
            await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return run.IsCompletedSuccessfully ? "" : $"In {browser.GetType().Name}: {run.Exception?.InnerException}\n";
        }));
        Assert.IsTrue(faults.All(fault => fault.Length == 0), string.Concat(faults));
    }

    internal static Task InEachAsync(Func<IBrowser, Task> scenario) => InEachAsync((browser, _) => scenario(browser));
}

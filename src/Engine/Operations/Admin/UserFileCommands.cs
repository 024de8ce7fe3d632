using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Admin;

/// <param name="erase">Has each module remove what it keeps about a call.</param>
internal sealed class UserFileCommands(
    NodeSettings settings, UserStore users, Accounts accounts, Roster roster, Func<string, Task> erase)
{
    private const int OlderCopies = 5;

    public IEnumerable<Command> Declare() =>
    [
        new("delete/user <call> ...", "Forgets users: their record, password, standing, filters, needs and script.", DeleteAsync)
        {
            Privilege = 9,
            Help = "It does not ask. Each SSID is a user of its own. Their mail and spots stay.",
        },
        new("export_users [<file>]", "Writes the user records to a text file.", ExportAsync)
        {
            Privilege = 9,
            ShortForms = ["export_u"],
            Help = """
                The file is user_asc in the data directory unless you name one, with tabs
                between the columns and no secrets. Five older ones are kept: .o to .ooooo.
                """,
        },
    ];

    private static void Rotate(string path)
    {
        string Copy(int age) => age == 0 ? path : $"{path}.{new string('o', age)}";

        foreach (var age in Enumerable.Range(0, OlderCopies).Reverse().Where(age => File.Exists(Copy(age))))
        {
            File.Move(Copy(age), Copy(age + 1), overwrite: true);
        }
    }

    // A spreadsheet would run a name that starts with one of these as a formula.
    private static string? Cell(string? text) => text is ['=' or '+' or '-' or '@' or '"', ..] ? "'" + text : text;

    private async Task DeleteAsync(Request request)
    {
        foreach (var call in request.Calls())
        {
            if (roster.SessionsOf(call).Count > 0)
            {
                throw new RefusalException($"{call} is on now; disconnect them first");
            }

            var isKnown = await users.DeleteAsync(call) || accounts.All.Any(account => account.Call == call);
            await erase(call);
            request.Reply(isKnown ? $"{call} has been deleted" : $"{call} is not known here");
        }
    }

    private async Task ExportAsync(Request request)
    {
        var path = OutputPath.Of(settings, request.Text.Length > 0 ? request.Text : "user_asc");
        var standing = accounts.All.ToDictionary(account => account.Call);
        var count = await users.ScanAsync(all =>
        {
            var written = 0;
            SyncedFile.Write(
                path,
                writer =>
                {
                    writer.WriteLine("call\tname\tqth\taddress\thome_node\tlocator\tlatitude\tlongitude\tlanguage\tprivilege"
                        + "\tregistered\tlocked_out\thas_password\tlast_login");
                    foreach (var user in all)
                    {
                        written++;
                        writer.WriteLine(Row(user, standing.Remove(user.Call, out var account) ? account : null));
                    }

                    foreach (var account in standing.Values)
                    {
                        written++;
                        writer.WriteLine(Row(new User(account.Call), account));
                    }
                },
                () => Rotate(path));
            return written;
        });
        request.Reply($"Users written to {path}: {count}");
    }

    private static string Row(User user, Account? account) => string.Join(
        '\t',
        user.Call, Cell(user.Name), Cell(user.Qth), Cell(user.Address), user.HomeNode, user.Locator,
        $"{user.Position?.Latitude:0.####}", $"{user.Position?.Longitude:0.####}", user.Language, user.Privilege,
        account?.IsRegistered == true ? 1 : 0, account?.IsLockedOut == true ? 1 : 0, account?.PasswordHash is null ? 0 : 1,
        $"{user.LastLogin:yyyy-MM-dd'T'HH:mm:ss'Z'}");
}

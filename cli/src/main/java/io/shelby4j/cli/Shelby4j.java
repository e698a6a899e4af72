package io.shelby4j.cli;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. Results go to standard output; progress and errors go to standard error. */
@Command(
        name = "shelby4j",
        description = "Decentralized storage with an S3 front door.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Shelby4j.Version.class)
public final class Shelby4j {
    private static final List<Class<?>> COMMANDS = List.of(
            DevCommand.class,
            RunCommand.class,
            DoctorCommand.class,
            KeysCommand.class,
            MasterKeyCommand.class,
            RecoverCommand.class,
            VerifyCommand.class,
            PutCommand.class,
            GetCommand.class,
            BlobCommands.Ls.class,
            BlobCommands.Info.class,
            BlobCommands.Renew.class,
            BlobCommands.Rm.class,
            BlobCommands.Price.class,
            BlobCommands.Sponsor.class,
            ChannelCommand.class,
            AdminCommand.class,
            CompletionCommand.class,
            CommitCommand.class,
            PlanCommand.class,
            SimulateCommand.class,
            AccountCommand.class,
            ProviderCommand.class,
            NetworkCommand.class);

    private Shelby4j() {}

    public static void main(String[] args) {
        System.exit(commandLine(neededFor(args)).execute(args));
    }

    /**
     * Selects only the command that was named, because parsing the options of all of them takes longer than most take
     * to run.
     */
    private static List<Class<?>> neededFor(String[] args) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> args.length > 0
                        && command.getAnnotation(Command.class).name().equals(args[0]))
                .toList();
        return named.isEmpty() || named.contains(CompletionCommand.class) ? COMMANDS : named;
    }

    public static CommandLine commandLine() {
        return commandLine(COMMANDS);
    }

    private static CommandLine commandLine(List<Class<?>> commands) {
        CommandLine root = new CommandLine(new Shelby4j());
        commands.forEach(root::addSubcommand);
        return root.setExpandAtFiles(false).setExecutionExceptionHandler((error, command, parsed) -> {
            command.getErr().println("shelby4j: " + explain(error));
            if (System.getenv("SHELBY_DEBUG") != null) {
                error.printStackTrace(command.getErr());
            }
            return 1;
        });
    }

    /**
     * Returns a message for an error. The JDK's file errors need one, since their own message is only the file's name.
     */
    static String explain(Throwable error) {
        return switch (error) {
            case NoSuchFileException missing -> missing.getFile() + " does not exist";
            case AccessDeniedException denied -> "no permission for " + denied.getFile();
            case FileAlreadyExistsException taken -> taken.getFile() + " is in the way";
            default -> Objects.requireNonNullElse(error.getMessage(), error.toString());
        };
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"shelby4j " + Shelby4j.class.getPackage().getImplementationVersion()};
        }
    }
}
